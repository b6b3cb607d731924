// The names of the markers that the app knows, by category.
const LISTS = {
	biochemistry: `Glucose|Urea (BUN)|Creatinine|eGFR (CKD-EPI)
		eGFR (Creatinine + Cystatin C)|Uric Acid|Bilirubin Total|Bilirubin Direct
		Bilirubin Indirect|Bicarbonate (Total CO₂)|AST|ALT|ALP|GGT|LDH|Creatine Kinase|Amylase
		Lipase|Serum Osmolality|Lactate|Pyruvate|Cystatin C|GFR Cystatin`,
	hormones: `Testosterone|Free Testosterone|Free Testosterone %|SHBG|DHEA-S
		Free Androgen Index|Estradiol|Progesterone|Parathyroid Hormone (PTH)|Calcitonin|DHT
		IGF-1|Cortisol|ACTH|Aldosterone|Renin|Anti-Müllerian Hormone (AMH)|Androstenedione|LH
		FSH|Prolactin|Bioactive Testosterone|Bioactive Testosterone %
		hCG (Chorionic Gonadotropin)`,
	electrolytes: `Sodium|Potassium|Chloride|Calcium Total|Calcium Ionized|Phosphorus
		Magnesium (serum)|Magnesium RBC|Copper|Zinc|Selenium`,
	lipids: `Total Cholesterol|Triglycerides|HDL Cholesterol|LDL Cholesterol
		Non-HDL Cholesterol|Apo A-I|Apo B|Lp(a)|Lp(a) mass`,
	iron: `Iron|Ferritin|Transferrin|TIBC|Transferrin Sat.|Soluble Transferrin Receptor`,
	proteins: `hs-CRP|CRP|Total Protein|Albumin|Globulin|ESR|Ceruloplasmin
		Neurofilament Light`,
	thyroid: `TSH|Free T4|Free T3|Total T4|Total T3|Reverse T3|TPO antibodies
		Thyroglobulin antibodies|TSH Receptor Antibodies (TRAb)|Thyroglobulin`,
	vitamins: `Vitamin D Total|Vitamin D3|Calcitriol (1,25-(OH)₂D)|Vitamin A|Vitamin B12
		Active B12 (holotranscobalamin)|Methylmalonic Acid|Folate|Vitamin B1 (Thiamine)
		Vitamin B6 (PLP)|Vitamin C|Vitamin E (Alpha-Tocopherol)`,
	diabetes: `HbA1c|Fasting Insulin|C-peptide|Fructosamine|HOMA-IR (calc)`,
	tumorMarkers: `PSA|AFP (Alpha-Fetoprotein)|CEA|CA 125|CA 19-9|CA 15-3`,
	coagulation: `Homocysteine|Prothrombin Time (PT)|INR
		Activated Partial Thromboplastin Time (aPTT)|Fibrinogen|D-dimer`,
	hematology: `WBC|RBC|Hemoglobin|Hematocrit|MCV|MCH|MCHC|RDW-CV|Platelets|MPV|PDW
		Plateletcrit|Reticulocytes #|Reticulocytes %|Immature Granulocytes #
		Immature Granulocytes %`,
	differential: `Neutrophils #|Lymphocytes #|Monocytes #|Eosinophils #|Basophils #
		Neutrophils %|Lymphocytes %|Monocytes %|Eosinophils %|Basophils %`,
	lymphocyteSubsets: `Total T Cells (CD3+) #|CD4 T Cells (CD3+CD4+) #
		CD8 T Cells (CD3+CD8+) #|B Cells (CD19+) #|NK Cells (CD3− CD16/CD56+) #
		Total T Cells (CD3+) %|CD4 T Cells (CD3+CD4+) %|CD8 T Cells (CD3+CD8+) %
		B Cells (CD19+) %|NK Cells (CD3− CD16/CD56+) %`,
	boneMetabolism: `Osteocalcin|P1NP|Beta-CTX`,
	urinalysis: `Urine pH|Specific Gravity|Albumin (Urine)|Creatinine (Urine)
		Urine Albumin/Creatinine Ratio|Total Protein (Urine)|Urine Protein/Creatinine Ratio`,
	cardiac: `High-Sensitivity Troponin T|High-Sensitivity Troponin I|BNP|NT-proBNP`,
	bodyComposition: `Body Fat|Lean Mass|Fat Mass|BMI (DEXA)|Android Fat|Gynoid Fat
		A/G Fat Ratio|Visceral Fat Area`,
	boneDensity: `BMD Spine L1–L4|BMD Femur Total|BMD Femur Neck|T-score Spine
		T-score Femur Total|T-score Femur Neck|Z-score Spine|Z-score Femur Total
		Z-score Femur Neck`,
	calculatedRatios: `CD4/CD8 Ratio|Lymphocyte-Monocyte Ratio (LMR)|TG/HDL Ratio
		LDL/HDL Ratio|ApoB/ApoA-I Ratio|Total Cholesterol/HDL Ratio
		Neutrophil-Lymphocyte Ratio (NLR)|Platelet-Lymphocyte Ratio (PLR)
		Monocyte-Lymphocyte Ratio (MLR)|De Ritis Ratio (AST/ALT)|Copper/Zinc Ratio
		Free T3/Free T4 Ratio|BUN/Creatinine Ratio|Free Water Deficit|hs-CRP/HDL-C Ratio
		Atherogenic Index of Plasma (AIP)|Triglyceride-Glucose Index (TyG)
		Albumin/Globulin Ratio|FIB-4 Index|Systemic Immune-Inflammation Index (SII)|Anion Gap
		PhenoAge|Bortz Age|Biological Age`,
	fattyAcids: `Palmitic Acid C16:0|Stearic Acid C18:0|Oleic Acid C18:1
		Linoleic Acid C18:2|GLA C18:3|Arachidonic C20:4|DGLA C20:3|ALA C18:3|EPA C20:5
		DPA C22:5|DHA C22:6|Omega-3 Index|Omega-6/3 Ratio|Membrane Fluidity
		Mental Resilience Idx|Nervonic Acid C24:1|Arachidic Acid C20:0|Behenic Acid C22:0
		Tricosanoic Acid C23:0|Lignoceric Acid C24:0|Pentadecanoic Acid C15:0
		Margaric Acid C17:0|Palmitoleic Acid C16:1n7|Vaccenic Acid C18:1n7
		Elaidic Acid C18:1n9t|Docosatetraenoic Acid C22:4n6|Eicosadienoic Acid C20:2n6
		AA/EPA Ratio|Linoleic/DGLA Ratio|Total Omega-3 Fatty Acids|Total Omega-6 Fatty Acids
		Total Omega-9 Fatty Acids|Total Saturated Fatty Acids|Omega-6s / Omega-3 Index`,
	toxicElements: `Lead|Mercury|Aluminum|Antimony|Arsenic|Barium|Bismuth|Cadmium|Cesium
		Gadolinium|Gallium|Nickel|Platinum|Rubidium|Thallium|Tin|Tungsten|Uranium`,
	nutrientElements: `Chromium|Cobalt|Copper (Urine)|Iron (Urine)|Lithium|Manganese
		Molybdenum|Selenium|Strontium|Vanadium|Zinc (Urine)|Calcium (Urine)|Magnesium (Urine)
		Sulfur`,
	biostarksAmino: `Arginine|Asparagine|Branched-chain Amino Acids|Carnitine|Citrulline
		Glutamine|Proline|Taurine|Threonine|Tryptophan|Tyrosine|Valine`,
	biostarksFA: `DHA|EPA|Linoleic Acid|Oleic Acid|Omega-3 Index`,
	biostarksMineral: `Magnesium (RBC)|Selenium (RBC)|Zinc (RBC)`,
	biostarksHormone: `Cortisol|Testosterone/Cortisol Ratio`,
	biostarksVitamin: `Vitamin E Alpha-Tocopherol`,
};

export const MARKER_NAMES = Object.fromEntries(
	Object.entries(LISTS).map(([category, list]) => [category, list.split(/\||\n\t*/)]),
);
